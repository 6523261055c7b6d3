src: table.bl
