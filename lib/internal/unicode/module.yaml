src: unicode.bl
