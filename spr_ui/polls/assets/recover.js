// A recovery link holds the teacher's key after the #, which browsers do not send. Move it out of
// the address bar at once: the dashboard takes seconds to load, and a projector may be on.
const key = location.hash.slice(1);
history.replaceState(null, "", location.pathname);
sessionStorage.setItem("spr-poll-key", key);
location.replace("../poll");
