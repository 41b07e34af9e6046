"""Tables as people keep them: any format, delimiter, language of headers and kind of coordinate."""
