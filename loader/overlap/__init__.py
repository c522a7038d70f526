"""The files behind an overlap: each dataset's IRIs and links, their closure, and the element index."""
