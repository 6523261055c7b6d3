version: 20261220
src: atomic.bl
