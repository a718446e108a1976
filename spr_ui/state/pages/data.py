"""The parameters of /data. The upload goes with the visitor to every page."""

from spr_ui.state.parameters import EVERY_PAGE, handle, option

WAY = option("way", "file", ("file", "table", "lists", "edit"), ("data",))
UPLOAD = handle("upload", EVERY_PAGE)
