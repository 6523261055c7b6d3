src: backtrace.bl
