/* A file may include this, but a call of one of its functions is refused. */
