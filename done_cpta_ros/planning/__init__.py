"""Problem in, plan out. No files and no ROS."""
