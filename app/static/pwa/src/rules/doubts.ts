/** Which doubts question where a patient is. `tests/pwa/test_doubts.py` holds it to the server's. */
export const OF_WHEREABOUTS = new Set([
  ...["tag_reused", "two_vehicles", "two_places", "not_as_meant", "disputed", "wrong_merge"],
  ...["reread", "early", "crew_silent", "contradicted", "carried_on", "reloaded"],
  ...["wrong_vehicle", "outsider", "no_ride", "wrong_facility", "questioned", "other_incident"],
  ...["assumed", "parted", "listed_dead", "two_courses", "same_place", "other_door", "load_undone"],
  ...["overruled", "too_ill", "sent_on", "twice_listed", "renamed", "which_door", "one_word"],
]);
