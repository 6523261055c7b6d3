version: 20261220
src: ref.bl
