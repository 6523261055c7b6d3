src: buffer.bl, values.bl, numbers.bl, types.bl
