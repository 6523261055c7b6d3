src: pool.bl
