version: 20261220
src: checks.bl, run.bl
