-- Chooses the sink of each stream for upmixd, before WirePlumber links it.
--
-- The daemon states its rules as properties of its sinks, which are its inlets; see
-- daemon/desktop/routing_rules.cpp. While there are none, this does nothing. It keeps nothing on
-- disk.

local cutils = require ("common-utils")
local futils = require ("filter-utils")
local lutils = require ("linking-utils")
local log = Log.open_topic ("s-upmixd")

-- A stream waits this long for an inlet or a filter that is not ready, and is then linked anyway.
local LONGEST_WAIT_MS = 3000
local RETRY_DELAY_MS = 100
local MOST_LINK_FAILURES = 5 -- WirePlumber tries no more after that
local LINK_ERROR = -32 -- EPIPE
local RULE_KEYS = {
  "inlets", "before-device", "device", "default-sink", "upstream", "hold-ms", "apps-in",
  "apps-out", "streams-in", "streams-out", "telltale-words", "app-routes", "rescans",
}

-- The daemon relies on this script for as long as it sees this object.
local presence = ImplMetadata ("upmixd.routing-1")
local inlet_nodes = ObjectManager {
  Interest {
    type = "node",
    Constraint { "media.class", "=", "Audio/Sink" },
    Constraint { "node.name", "#", "upmix*" },
  },
}
-- `presence` is kept even then, as collecting it can crash WirePlumber.
local has_given_up = false
local rules = nil
local hold_timer = nil

local function rescan ()
  local source = Plugin.find ("standard-event-source")
  if source then
    source:call ("schedule-rescan", "default-nodes")
    source:call ("schedule-rescan", "linking")
  end
end

local function rescan_soon ()
  Core.timeout_add (RETRY_DELAY_MS, function ()
    rescan ()
    return false
  end)
end

-- After any error, the daemon routes from outside instead.
local function guarded (work)
  return function (...)
    if has_given_up then
      return
    end
    local done, failure = pcall (work, ...)
    if not done then
      log:warning ("giving up routing for upmixd: " .. tostring (failure))
      presence:deactivate (Features.ALL)
      has_given_up = true
      rescan ()
    end
  end
end

---------------------------------------------------------------------------------------------------
-- The rules

local function lines_of (text)
  local list, set = {}, {}
  for line in text:gmatch ("(.-)\n") do
    table.insert (list, line)
    set [line] = true
  end
  return list, set
end

local function routes_of (text)
  local routes = {}
  for serial, inlet in text:gmatch ("(%d+) (.-)\n") do
    routes [serial] = inlet
  end
  return routes
end

local function read_rules (properties)
  local values, text = {}, ""
  for _, key in ipairs (RULE_KEYS) do
    values [key] = properties ["upmixd." .. key] or ""
    text = text .. values [key] .. "\0"
  end
  local function set_of (key)
    return select (2, lines_of (values [key]))
  end
  return {
    text = text,
    inlets = lines_of (values ["inlets"]), -- by the number of channels; the last takes any more
    before_device = values ["before-device"] == "true",
    device = values ["device"],
    default_sink = values ["default-sink"],
    upstream = set_of ("upstream"),
    hold_ms = tonumber (values ["hold-ms"]) or 0,
    apps = { [true] = set_of ("apps-in"), [false] = set_of ("apps-out") },
    streams = { [true] = set_of ("streams-in"), [false] = set_of ("streams-out") },
    telltale_words = lines_of (values ["telltale-words"]),
    app_routes = routes_of (values ["app-routes"]), -- by serial; an empty one is a shared inlet
    rescans = values ["rescans"],
  }
end

-- While an inlet is replaced there are two of its name. No name stands for any.
local function newest_inlet (name)
  local newest, newest_serial = nil, -1
  for node in inlet_nodes:iterate () do
    local properties = node.properties
    local serial = tonumber (properties ["object.serial"])
    if properties ["upmixd.inlets"] and serial > newest_serial and
        (not name or properties ["node.name"] == name) then
      newest, newest_serial = node, serial
    end
  end
  return newest
end

local follow_rules = guarded (function ()
  local inlet = newest_inlet ()
  if inlet then
    if hold_timer then
      hold_timer:destroy ()
      hold_timer = nil
    end
    local stated = read_rules (inlet.properties)
    if rules and rules.text == stated.text then
      return
    end
    rules = stated
  elseif not rules or hold_timer then
    return
  elseif rules.hold_ms > 0 then
    rules.inlets, rules.text = {}, nil
    hold_timer = Core.timeout_add (rules.hold_ms, function ()
      rules, hold_timer = nil, nil
      rescan ()
      return false
    end)
  else
    rules = nil
  end
  rescan ()
end)

---------------------------------------------------------------------------------------------------
-- The graph

local function is_inlet (item)
  return item.properties ["node.link-group"] == "upmixd"
end

local function find_item (items, key, value)
  return items:lookup { type = "SiLinkable", Constraint { key, "=", tostring (value) } }
end

local function find_sink (items, name)
  return items:lookup {
    type = "SiLinkable",
    Constraint { "node.name", "=", name },
    Constraint { "item.node.direction", "=", "input" },
  }
end

local function metadata_value (subject, key)
  local metadata = cutils.get_default_metadata_object ()
  return metadata and metadata:find (subject, key) or nil
end

local function default_sink_name (key)
  local value = metadata_value (0, key or "default.audio.sink")
  return value and Json.Raw (value):parse ().name
end

-- The name, serial or id that the user or the app has asked for, or nil for the default.
local function wanted_target (props)
  local id = props ["node.id"]
  local wanted = metadata_value (id, "target.object") or metadata_value (id, "target.node") or
      props ["target.object"] or props ["node.target"]
  return wanted ~= "-1" and wanted or nil
end

-- An app lists the format that it prefers first.
local function channel_count (item)
  for param in item:get_associated_proxy ("node"):iterate_params ("EnumFormat") do
    local format = param:parse ().properties
    if format.mediaSubtype == "raw" and format.channels then
      return type (format.channels) == "table" and format.channels [1] or format.channels
    end
  end
  return 2
end

local function an_app_plays (items)
  for link in items:iterate { type = "SiLink" } do
    local function item_at (key)
      local id = tonumber (link.properties [key])
      return items:lookup { Constraint { "id", "=", id, type = "gobject" } }
    end
    local from, to = item_at ("out.item.id"), item_at ("in.item.id")
    if from and to and is_inlet (to) and from:get_associated_proxy ("node").state == "running" then
      return true
    end
  end
  return false
end

---------------------------------------------------------------------------------------------------
-- Streams. Each function is given the parts of one select-target event.

local function unlink (stream)
  local link = stream.flags.peer_id and lutils.lookupLink (stream.item.id, stream.flags.peer_id)
  if link then
    link:remove ()
  end
  stream.flags.peer_id = nil
end

-- WirePlumber neither moves nor links again a stream that asks not to be reconnected. To the app,
-- though, an inlet and the device behind it are one sink.
local function move (stream, target)
  if stream.flags.peer_id ~= target.id and
      cutils.parseBool (stream.props ["node.dont-reconnect"]) then
    unlink (stream)
    stream.flags.was_handled = false
  end
  stream.flags.upmixd_moved = true
  stream.flags.can_passthrough = false
  stream.event:set_data ("target", target)
end

-- A link can fail when its stream is moved just as it starts.
local function move_has_failed (flags)
  return flags.upmixd_moved and flags.failed_peer_id and not flags.peer_id and
      flags.failed_count <= MOST_LINK_FAILURES
end

-- Whether the user or the app has named the upmixer. A serial does so even when it has gone.
local function names_upmixer (stream)
  local wanted = wanted_target (stream.props)
  if stream.flags.has_defined_target then
    stream.flags.upmixd_named_as = stream.target and is_inlet (stream.target) and wanted or nil
  end
  return wanted ~= nil and wanted == stream.flags.upmixd_named_as
end

local function is_bound_for_device (stream)
  local name = stream.target and stream.target.properties ["node.name"]
  if not name or rules.upstream [name] then
    return false
  end
  return name == rules.device or name == default_sink_name () or is_inlet (stream.target)
end

local function app_name (props)
  local app = props ["application.name"]
  return app and app ~= "" and app or props ["node.name"] or ""
end

-- What `upmix route` has chosen, or nil.
local function choice_for (props)
  local app = app_name (props):gsub ("\n", " ")
  for _, choices in ipairs { { rules.streams, props ["object.serial"] }, { rules.apps, app } } do
    local chosen, key = table.unpack (choices)
    if chosen [true] [key] or chosen [false] [key] then
      return chosen [true] [key] == true
    end
  end
  return nil
end

local function belongs_to_upmixer (stream)
  if not is_bound_for_device (stream) then
    return false
  end
  -- Channels with no positions are wired by number, to one device's sockets.
  if cutils.parseBool (stream.props ["item.node.unpositioned"]) and
      channel_count (stream.item) > 2 then
    return false
  end
  local choice = choice_for (stream.props)
  if choice ~= nil then
    return choice
  end
  return rules.before_device or is_inlet (stream.target)
end

-- Past the upmixer, which may be the default, or may have had the stream until now.
local function send_to_device (stream)
  local target = stream.target
  if target and is_inlet (target) then
    target = find_sink (stream.items, rules and rules.device or "")
    if not target then
      return stream.event:stop_processing ()
    end
    stream.event:set_data ("target", target)
  end
  if target and stream.flags.upmixd_intercepted then
    stream.flags.upmixd_intercepted = nil
    move (stream, target)
  end
end

-- WirePlumber takes an app that names the default sink to mean whichever is the default. Returns
-- the other program's filter that such a stream is then bound for, if any.
local function follow_default_if_named (stream)
  local flags, props, target = stream.flags, stream.props, stream.target
  local names_it = flags.has_defined_target and flags.has_node_defined_target and target and
      target.properties ["node.name"] == default_sink_name () and
      (not is_inlet (target) or default_sink_name ("default.configured.audio.sink") == "upmix")
  flags.has_node_defined_target = false
  if not names_it or not Settings.get_boolean ("linking.follow-default-target") or
      props ["node.link-group"] or cutils.parseBool (props ["node.dont-reconnect"]) then
    return nil
  end
  lutils.checkFollowDefault (stream.item, target)
  local filter = futils.get_filter_from_target ("input", "Audio", nil)
  return filter and not is_inlet (filter) and filter or nil
end

-- True while the stream should go on waiting.
local function waits (flags)
  if flags.upmixd_waiting == nil then
    local wait = {}
    flags.upmixd_waiting = wait
    wait.timer = Core.timeout_add (LONGEST_WAIT_MS, function ()
      if flags.upmixd_waiting == wait then
        flags.upmixd_waiting = false
        rescan ()
      end
      return false
    end)
  end
  return flags.upmixd_waiting
end

local function lacks_links (stream)
  local links = stream.source:call ("get-object-manager", "link")
  for port in stream.item:get_associated_proxy ("node"):iterate_ports () do
    local id = tostring (port ["bound-id"])
    local link = links:lookup { Constraint { "link.output.port", "=", id } }
    if port:get_direction () == "output" and (not link or link.state == "error") then
      return true
    end
  end
  return false
end

-- Nil until WirePlumber has set it up.
local function inlet_item (items, name)
  local node = newest_inlet (name)
  return node and find_item (items, "node.id", node ["bound-id"])
end

-- All inlets run as soon as a stream is linked to one, and one that runs cannot be set up.
local function inlets_are_ready (items)
  for _, name in ipairs (rules.inlets) do
    if not inlet_item (items, name) then
      return false
    end
  end
  for node in inlet_nodes:iterate () do
    local name = node.properties ["node.name"]
    if node.properties ["upmixd.inlets"] and not inlet_item (items, name) then
      return false
    end
  end
  return true
end

-- PipeWire's own clients tell of their program once, and not with each stream.
local function program_of (stream, props)
  local key = "application.process.binary"
  local id = not props [key] and tonumber (props ["client.id"] or "")
  local client = id and stream.source:call ("get-object-manager", "client"):lookup {
    Constraint { "bound-id", "=", id, type = "gobject" },
  }
  return props [key] or client and client.properties [key] or ""
end

-- The daemon alone matches apps with their settings. These words spare most streams the wait.
local function may_have_own_inlet (stream)
  local props = stream.item:get_associated_proxy ("node").properties
  local text = table.concat (
      { app_name (props), program_of (stream, props), props ["media.role"] or "" }, "\n"):lower ()
  for _, word in ipairs (rules.telltale_words) do
    if text:find (word, 1, true) then
      return true
    end
  end
  return false
end

-- The best inlet that there is now, if any, and whether it is the right one.
local function choose_inlet (stream)
  local route = rules.app_routes [stream.props ["object.serial"]]
  local own = route and route ~= "" and inlet_item (stream.items, route)
  if own then
    return own, true
  end
  local shared = inlet_item (stream.items,
      rules.inlets [math.min (channel_count (stream.item), #rules.inlets)])
  return shared, shared and (route == "" or not route and not may_have_own_inlet (stream))
end

local function send_to_inlet (stream, named)
  local flags = stream.flags
  local inlet, is_right = choose_inlet (stream)
  local is_ready = is_right and (flags.peer_id or inlets_are_ready (stream.items))
  if not is_ready and waits (flags) then
    return stream.event:stop_processing ()
  elseif not inlet then
    return
  end
  if not lutils.canLink (stream.props, inlet) then
    return
  end
  -- The server can drop a link without WirePlumber's noticing. The daemon does notice.
  if flags.upmixd_rescans ~= rules.rescans and flags.peer_id == inlet.id and
      lacks_links (stream) then
    unlink (stream)
    flags.failed_count = 0
  end
  flags.upmixd_rescans = rules.rescans
  flags.upmixd_waiting = nil
  flags.upmixd_intercepted = not named
  -- Not by way of the inlet. A stream that is moved just as it starts can keep the first sink's
  -- ports, and lose the channels that the second lacks.
  move (stream, follow_default_if_named (stream) or inlet)
end

-- A filter runs as soon as an app is linked to it. If WirePlumber sets up the filter's output only
-- after that, as it may when it has just restarted, the output can stay without a format for good.
local function waits_for_filter (stream)
  local group = stream.target and not stream.flags.peer_id and not is_inlet (stream.target) and
      stream.target.properties ["node.link-group"]
  local output = group and stream.items:lookup {
    type = "SiLinkable",
    Constraint { "node.link-group", "=", group },
    Constraint { "media.class", "=", "Stream/Output/Audio" },
  }
  if not output or not cutils.parseBool (output.properties ["node.autoconnect"]) or
      lutils:get_flags (output.id).peer_id then
    return false
  end
  lutils:get_flags (output.id).upmixd_awaited = true
  return waits (stream.flags)
end

local function route_playback (stream)
  local props = stream.props
  if move_has_failed (stream.flags) then
    stream.flags.was_handled = false -- Or WirePlumber ends one that asks not to be reconnected.
  end
  if not rules then
    return stream.flags.upmixd_intercepted and send_to_device (stream)
  end
  if stream.flags.upmixd_link_failed then
    stream.flags.upmixd_link_failed = nil
    unlink (stream)
    stream.flags.was_handled = false
  end
  if rules.before_device and waits_for_filter (stream) then
    return stream.event:stop_processing ()
  end
  local named = names_upmixer (stream)
  if cutils.parseBool (props ["item.node.encoded-only"]) or
      (cutils.parseBool (props ["node.exclusive"]) and not named) then
    -- WirePlumber does not see the daemon's own links, so it takes the device to be free.
    if is_bound_for_device (stream) and not stream.flags.peer_id and
        an_app_plays (stream.items) then
      return stream.event:set_data ("target", nil)
    end
    return send_to_device (stream)
  end

  if not named and not belongs_to_upmixer (stream) then
    stream.flags.upmixd_waiting = nil
    send_to_device (stream)
  elseif #rules.inlets > 0 then
    send_to_inlet (stream, named)
  elseif rules.hold_ms > 0 then
    unlink (stream)
    stream.event:stop_processing ()
  else
    send_to_device (stream)
  end
end

-- A filter's monitor has only part of the sound, and none of the upmix.
local function route_recorder (stream)
  local props, target = stream.props, stream.target
  local default = default_sink_name ()
  if not target or not target.properties ["node.link-group"] or props ["node.link-group"] or
      target.properties ["item.node.direction"] ~= "input" or
      not (rules.before_device or default == "upmix") then
    return
  end
  local wanted = wanted_target (props)
  local named = wanted and (find_item (stream.items, "object.serial", wanted) or
      find_sink (stream.items, wanted))
  local name = named and named.properties ["node.name"] or
      cutils.parseBool (props ["stream.capture.sink"]) and default
  local device = find_sink (stream.items, rules.device)
  if device and (name == default or name == rules.device) then
    stream.event:set_data ("target", device)
  end
end

-- The output comes here only when it must be mixed down or carries a bitstream. No other filter may
-- get between it and its device, as that filter's output would come back to an inlet.
local function route_output (stream)
  local device = find_sink (stream.items, stream.props ["target.object"] or "")
  if not device or not lutils.canLink (stream.props, device) then
    stream.event:stop_processing ()
  elseif not cutils.parseBool (stream.props ["item.node.encoded-only"]) then
    stream.event:set_data ("target", device)
  end
end

SimpleEventHook {
  name = "upmixd/select-target",
  after = {
    "linking/find-defined-target", "linking/find-filter-target", "linking/find-default-target",
    "linking/find-best-target", "linking/get-filter-from-target",
  },
  before = "linking/prepare-link",
  interests = { EventInterest { Constraint { "event.type", "=", "select-target" } } },
  execute = guarded (function (event)
    local source, items, item, props, flags, target = lutils:unwrap_select_target_event (event)
    local stream = {
      event = event, source = source, items = items, item = item, props = props, flags = flags,
      target = target,
    }
    local name = props ["node.name"] or ""
    if name:find ("^upmix%.") then
      -- The others are test signals, which choose their own sinks.
      return name == "upmix.output" and route_output (stream)
    elseif props ["media.class"] == "Stream/Output/Audio" then
      route_playback (stream)
    elseif props ["media.class"] == "Stream/Input/Audio" and rules then
      route_recorder (stream)
    end
  end),
}:register ()

SimpleEventHook {
  name = "upmixd/after-link",
  after = "linking/link-target",
  interests = { EventInterest { Constraint { "event.type", "=", "select-target" } } },
  execute = guarded (function (event)
    local flags = lutils:get_flags (event:get_subject ().id)
    if flags.upmixd_awaited and flags.peer_id then
      flags.upmixd_awaited = nil
      rescan ()
    elseif event:get_data ("target") and move_has_failed (flags) then
      rescan_soon () -- The daemon may have gone, and then nothing else would ask.
    end
  end),
}:register ()

-- A link to a filter can fail when the graph is reconfigured twice in a moment, as the filter's
-- nodes start together before each has its links. WirePlumber reports that to the app, for which it
-- is the end of its stream. There is no event for it, so this stands in front of the report, and
-- has the stream linked again instead.
local function retries_link (node)
  local items = cutils.get_object_manager ("session-item")
  local item = find_item (items, "node.id", node ["bound-id"])
  if not item or item.properties ["media.class"] ~= "Stream/Output/Audio" then
    return false
  end
  local flags = lutils:get_flags (item.id)
  local peer = flags.peer_id and
      items:lookup { Constraint { "id", "=", flags.peer_id, type = "gobject" } }
  if not peer or not peer.properties ["node.link-group"] then
    return false
  end
  flags.upmixd_link_failed = true
  rescan_soon ()
  return true
end

local send_client_error = lutils.sendClientError
lutils.sendClientError = function (event, node, code, ...)
  if code == LINK_ERROR and not has_given_up and rules and rules.before_device then
    local done, retries = pcall (retries_link, node)
    if done and retries then
      return
    end
  end
  return send_client_error (event, node, code, ...)
end

-- From 0.5.11, WirePlumber pauses the media players of a sink that goes, as it takes that for
-- headphones being unplugged. So this tidies up after an inlet in its place.
SimpleEventHook {
  name = "upmixd/inlet-removed",
  before = { "linking/mpris-pause", "linking/linkable-removed" },
  interests = {
    EventInterest {
      Constraint { "event.type", "=", "session-item-removed" },
      Constraint { "event.session-item.interface", "=", "linkable" },
      Constraint { "media.class", "=", "Audio/Sink" },
      Constraint { "node.link-group", "=", "upmixd" },
    },
  },
  execute = guarded (function (event)
    local inlet = event:get_subject ()
    local items = event:get_source ():call ("get-object-manager", "session-item")
    for link in items:iterate { type = "SiLink" } do
      if tonumber (link.properties ["target.item.id"]) == inlet.id then
        lutils:get_flags (tonumber (link.properties ["main.item.id"])).peer_id = nil
        link:remove ()
      end
    end
    lutils:clear_flags (inlet.id)
    rescan ()
    event:stop_processing ()
  end),
}:register ()

-- Only the default in force changes. The user's choice, which WirePlumber saves, stays.
SimpleEventHook {
  name = "upmixd/select-default-sink",
  after = {
    "default-nodes/find-selected-default-node", "default-nodes/find-stored-default-node",
    "default-nodes/find-best-default-node",
  },
  before = "default-nodes/apply-default-node",
  interests = {
    EventInterest {
      Constraint { "event.type", "=", "select-default-node" },
      Constraint { "default-node.type", "=", "audio.sink" },
    },
  },
  execute = guarded (function (event)
    local items = event:get_source ():call ("get-object-manager", "session-item")
    if rules and rules.default_sink ~= "" and find_sink (items, rules.default_sink) then
      event:set_data ("selected-node", rules.default_sink)
    end
  end),
}:register ()

inlet_nodes:connect ("object-added", function (_, node)
  node:connect ("notify::properties", follow_rules)
  follow_rules ()
end)
inlet_nodes:connect ("object-removed", follow_rules)
inlet_nodes:activate ()
presence:activate (Features.ALL, function (_, failure)
  if failure then
    log:warning ("upmixd cannot learn that its script runs: " .. tostring (failure))
  end
end)
