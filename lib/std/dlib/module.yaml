src: dlib.bl
