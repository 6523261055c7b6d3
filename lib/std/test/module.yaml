src: checks.bl, run.bl
