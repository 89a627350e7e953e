"""What holds for every form: it saves once, and keeps its files when it is refused."""
