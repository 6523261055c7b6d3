version: 20261220
src: thread.bl
