"""Text with markup: Markdown, HTML, XML and subtitles."""
