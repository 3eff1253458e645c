"""The tabs under the pictures on Explore. Each is computed only while it is open."""
