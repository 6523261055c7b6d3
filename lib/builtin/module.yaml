src: program.bl, type_info.bl, errors.bl, logging.bl, memory.bl, utilities.bl, os.bl
