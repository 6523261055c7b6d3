src: backtrace.bl, walk.bl, code_map.bl
