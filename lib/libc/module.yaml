version: 20261220
src: libc.bl

x86_64-pc-linux-gnu:
  src: posix.bl, linux.bl, linux_errno.bl, linux_x86_64.bl
aarch64-unknown-linux-gnu:
  src: posix.bl, linux.bl, linux_errno.bl, linux_aarch64.bl
x86_64-apple-darwin:
  src: posix.bl, macos.bl, macos_errno.bl, macos_x86_64.bl
arm64-apple-darwin:
  src: posix.bl, macos.bl, macos_errno.bl, macos_arm64.bl
x86_64-pc-windows-msvc:
  src: windows.bl
