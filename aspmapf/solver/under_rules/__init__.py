"""What `core` needs beside its loop under a user's rules or edits."""
