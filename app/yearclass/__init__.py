"""The Yearclass dashboard and command line. Its modules are internal; scripts use recruitment_core."""
