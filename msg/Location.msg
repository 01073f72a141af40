# A place: a name from the site file, a pose, or both (then the name only labels the pose).
# No name and an untouched pose mean "not given". To mean the origin, set the frame.

string name

# An empty frame is the map frame. An all-zero orientation means "no heading": the robot then
# faces the way it arrives. The default orientation is a heading of 0.
geometry_msgs/PoseStamped pose
