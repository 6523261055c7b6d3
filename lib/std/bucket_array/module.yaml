version: 20261220
src: bucket_array.bl, untyped.bl
