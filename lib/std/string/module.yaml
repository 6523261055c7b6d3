src: string.bl, views.bl, conversions.bl, obsolete.bl
