src: older.bl
