src: thread.bl
