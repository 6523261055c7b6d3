version: 1
src: zlib.bl
link: z
