"""What the tests share. docs/building.md has a tour."""
