version: 20261220
src: print.bl
