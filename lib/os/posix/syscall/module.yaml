version: 20261220
supported: x86_64-pc-linux-gnu, aarch64-unknown-linux-gnu
src: syscall.bl

x86_64-pc-linux-gnu:
  src: numbers_x86_64.bl
aarch64-unknown-linux-gnu:
  src: numbers_aarch64.bl
