version: 20261220
src: string.bl, views.bl, conversions.bl, obsolete.bl
