src: older_std.bl
