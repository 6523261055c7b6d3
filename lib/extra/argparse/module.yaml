src: argparse.bl, values.bl, help.bl
