version: 20261220
supported: x86_64-pc-windows-msvc
src: types.bl, system.bl, files.bl, threads.bl, processes.bl, desktop.bl, desktop_constants.bl, messages.bl
