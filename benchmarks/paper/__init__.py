"""Our counterparts of the tables and figures of Meng, Wang, Jin and Han (2023), for docs/paper.md."""
