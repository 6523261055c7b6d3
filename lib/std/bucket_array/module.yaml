src: bucket_array.bl
