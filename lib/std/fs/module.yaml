version: 20261220
src: files.bl, directories.bl, paths.bl
