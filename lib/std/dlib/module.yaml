version: 20261220
src: dlib.bl
