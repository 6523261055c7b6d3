src: build.bl, compiler.bl
