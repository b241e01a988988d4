-- Keeps all of upmixd's sinks but the main one out of mixers, which are PulseAudio clients.
--
-- A client that plays must see them: the server links no stream to a sink that its client cannot
-- see. PipeWire's own clients see them too, so that pw-link finds their ports.

local nodes = ObjectManager { Interest { type = "node" } }
local clients = ObjectManager {
  Interest { type = "client", Constraint { "client.api", "=", "pipewire-pulse", type = "pw" } },
}
-- Until it is known who plays, hiding a sink could break a link.
local installed = false

local function is_side_inlet (properties)
  return properties ["upmixd.inlets"] and properties ["node.name"] ~= "upmix"
end

local function uses_inlets (properties)
  local target = properties ["target.object"] or ""
  return properties ["media.class"] == "Stream/Output/Audio" or target:find ("^upmix%.")
end

-- Sets the permissions of the client with this id, or of all.
local function update (only_id)
  local inlets, users = {}, {}
  for node in nodes:iterate () do
    local properties = node.properties
    if is_side_inlet (properties) then
      table.insert (inlets, node ["bound-id"])
    elseif uses_inlets (properties) and properties ["client.id"] then
      users [tonumber (properties ["client.id"])] = true
    end
  end
  if not installed or #inlets == 0 then
    return
  end
  for client in clients:iterate () do
    local id = client ["bound-id"]
    if not only_id or id == only_id then
      local permissions = {}
      for _, inlet in ipairs (inlets) do
        permissions [inlet] = users [id] and "rx" or "-"
      end
      client:update_permissions (permissions)
    end
  end
end

local function on_node (_, node)
  local properties = node.properties
  if not properties then
    return
  elseif is_side_inlet (properties) then
    update ()
  elseif uses_inlets (properties) and properties ["client.id"] then
    update (tonumber (properties ["client.id"]))
  end
end

nodes:connect ("installed", function ()
  installed = true
  update ()
end)
nodes:connect ("object-added", on_node)
nodes:connect ("object-removed", on_node)
clients:connect ("object-added", function (_, client)
  update (client ["bound-id"])
end)
nodes:activate ()
clients:activate ()
