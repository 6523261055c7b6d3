version: 20261220
src: map.bl
