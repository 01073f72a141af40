"""What the nodes call and listen to: Nav2, the pose, the battery and odometry."""
