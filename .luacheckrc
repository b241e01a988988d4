std = "lua53"
max_line_length = 100
-- What WirePlumber gives its scripts.
read_globals = {
  "Constraint", "Core", "EventInterest", "Features", "ImplMetadata", "Interest", "Json", "Log",
  "ObjectManager", "Plugin", "Settings", "SimpleEventHook",
}
