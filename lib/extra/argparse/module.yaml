version: 20261220
src: argparse.bl, values.bl, help.bl
