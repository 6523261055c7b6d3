version: 20261220
supported: x86_64-pc-linux-gnu, aarch64-unknown-linux-gnu
src: semaphore.bl

x86_64-pc-linux-gnu:
  src: linux.bl
aarch64-unknown-linux-gnu:
  src: linux.bl
