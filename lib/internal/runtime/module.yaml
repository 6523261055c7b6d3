src: values.bl, closures.bl, generators.bl, indexing.bl, parallel.bl
