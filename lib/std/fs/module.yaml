src: files.bl, directories.bl, paths.bl
