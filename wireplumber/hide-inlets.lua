-- Keeps all of upmixd's sinks but the main one out of mixers, which are PulseAudio clients.
--
-- A client that plays must see them: the server links no stream to a sink that its client cannot
-- see. PipeWire's own clients see them too, so that pw-link finds their ports.

-- Players close and open streams all the time, and some react to each sink that comes or goes.
local TIME_TO_HIDE_MS = 10000

local nodes = ObjectManager { Interest { type = "node" } }
local clients = ObjectManager {
  Interest { type = "client", Constraint { "client.api", "=", "pipewire-pulse", type = "pw" } },
}
-- Until it is known who plays, hiding a sink could break a link.
local installed = false
-- For each client, what it was last told of each sink, by serials. A permission names an id, which
-- may be another object's by the time that it arrives, so none is sent without need.
local granted = {}
local hide_timer = nil

local function is_side_inlet (properties)
  return properties ["upmixd.inlets"] and properties ["node.name"] ~= "upmix"
end

local function uses_inlets (properties)
  local target = properties ["target.object"] or ""
  return properties ["media.class"] == "Stream/Output/Audio" or target:find ("^upmix%.")
end

-- It hides a sink that it has shown only if it `may_take_back`.
local function update (may_take_back)
  local inlets, users = {}, {}
  for node in nodes:iterate () do
    local properties = node.properties
    if is_side_inlet (properties) then
      inlets [properties ["object.serial"]] = node ["bound-id"]
    elseif uses_inlets (properties) and properties ["client.id"] then
      users [tonumber (properties ["client.id"])] = true
    end
  end

  local before = granted
  granted = {}
  for client in clients:iterate () do
    local serial = client.properties ["object.serial"]
    local wanted = users [client ["bound-id"]] and "rx" or "-"
    local changes = {}
    granted [serial] = {}
    for inlet, id in pairs (inlets) do
      local old = before [serial] and before [serial] [inlet]
      local new = old == "rx" and not may_take_back and old or wanted
      granted [serial] [inlet] = new
      changes [id] = new ~= old and new or nil
    end
    if next (changes) then
      client:update_permissions (changes)
    end
  end
end

nodes:connect ("installed", function ()
  installed = true
  update ()
end)
nodes:connect ("object-added", function (_, node)
  if installed and (is_side_inlet (node.properties) or uses_inlets (node.properties)) then
    update ()
  end
end)
nodes:connect ("object-removed", function ()
  if hide_timer then
    hide_timer:destroy ()
  end
  hide_timer = Core.timeout_add (TIME_TO_HIDE_MS, function ()
    hide_timer = nil
    update (true)
    return false
  end)
end)
clients:connect ("object-added", function ()
  if installed then
    update ()
  end
end)
nodes:activate ()
clients:activate ()
