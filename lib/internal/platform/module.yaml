# All that the library asks of the operating system. Each system's files declare the same public
# names.
src: common.bl, faults.bl, host_files.bl

x86_64-pc-linux-gnu:
  src: posix.bl, posix_faults.bl, posix_files.bl, posix_threads.bl, linux.bl
aarch64-unknown-linux-gnu:
  src: posix.bl, posix_faults.bl, posix_files.bl, posix_threads.bl, linux.bl
x86_64-apple-darwin:
  src: posix.bl, posix_faults.bl, posix_files.bl, posix_threads.bl, macos.bl
arm64-apple-darwin:
  src: posix.bl, posix_faults.bl, posix_files.bl, posix_threads.bl, macos.bl
x86_64-pc-windows-msvc:
  src: windows.bl, windows_faults.bl, windows_files.bl, windows_threads.bl
