src: async.bl
