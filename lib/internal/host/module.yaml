# What compile-time code needs of the machine that the compiler runs on, when the target is another.
src: host.bl
