version: 20261220
supported: x86_64-pc-linux-gnu, aarch64-unknown-linux-gnu, x86_64-apple-darwin, arm64-apple-darwin
src: pthread.bl

x86_64-pc-linux-gnu:
  src: linux.bl
aarch64-unknown-linux-gnu:
  src: linux.bl
x86_64-apple-darwin:
  src: macos.bl
arm64-apple-darwin:
  src: macos.bl
