src: print.bl
