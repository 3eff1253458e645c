"""The parts of the page Explore. A tab under the pictures is computed only while it is open."""
