"""What is worked out across files, for any format: diagnostics, navigation and renaming."""
