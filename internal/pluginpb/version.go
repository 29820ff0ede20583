package pluginpb

// Version is that of the whole protocol: plugin.proto and, in package plugin,
// the layout of a frame, the inherited descriptors and endOfLog.
const Version = 1
