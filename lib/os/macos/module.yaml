version: 20261220
supported: x86_64-apple-darwin, arm64-apple-darwin
src: macos.bl
linker_opt: -framework CoreServices -framework CoreFoundation
