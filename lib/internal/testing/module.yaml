src: testing.bl
