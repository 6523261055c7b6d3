version: 20261220
src: table.bl, untyped.bl
