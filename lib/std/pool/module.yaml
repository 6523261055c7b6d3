version: 20261220
src: pool.bl
