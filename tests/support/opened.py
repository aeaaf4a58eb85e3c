"""A log's default track and the recording round it, for tests of readers."""

from orientviz.tracks.log_file import LogFile
from orientviz.tracks.source import Options


class Opened:
    def __init__(self, path, content=None):
        if content is not None:
            path.write_bytes(content)
        self.file = LogFile(path, Options())
        self.track = self.file.track()
        self.recording = self.file.recording(self.track)
        self.contents = self.recording.contents

    def channel(self, name):
        return self.file.channel(self.track, name)

    def events(self, *kinds):
        """The time and text of each."""
        return [(round(e.time_s, 2), e.text) for e in self.recording.events if e.kind in kinds]

    def times_of(self, name):
        """Of a track, on the log's clock."""
        track = self.file.track(name)
        return self.recording.start_of(track) + track.time
