-- The 20 newest posts of those whom ARGV[1] follows and has not blocked, for selects.py, which
-- sets `indexed`. The sets f:USER and b:USER have the follows and the blocks, and the sorted set
-- p:USER has the posts by time. No two times are equal, which spares the script the ties.
local me, size = ARGV[1], 20
local authors, oldest = {}, '-inf'

if indexed then
  -- One more sorted set, which every post and deletion must keep up, has each author's newest
  -- time. Only the 20 authors with the newest times can have a post on the page.
  local blocked = {}
  local blocks = redis.call('SMEMBERS', 'b:' .. me)
  for i = 1, #blocks do blocked[blocks[i]] = true end
  redis.call('ZINTERSTORE', 'scratch', 2, 'f:' .. me, 'newest', 'WEIGHTS', 0, 1)
  local best = redis.call('ZREVRANGE', 'scratch', 0, size + #blocks - 1)
  for i = 1, #best do
    if #authors < size and not blocked[best[i]] then authors[#authors + 1] = best[i] end
  end
  if #authors == size then oldest = redis.call('ZSCORE', 'newest', authors[size]) end
else
  authors = redis.call('SDIFF', 'f:' .. me, 'b:' .. me)
end

-- Once the page is full, an author is asked only for posts that would enter it.
local call, posts, times, count = redis.call, {}, {}, 0
for i = 1, #authors do
  local found = call('ZREVRANGEBYSCORE', 'p:' .. authors[i], '+inf', oldest, 'WITHSCORES',
                     'LIMIT', '0', '20')
  for j = 1, #found, 2 do
    local time = tonumber(found[j + 1])
    if count == size and time < times[size] then break end
    if count < size then count = count + 1 end
    local at = count
    while at > 1 and times[at - 1] < time do
      posts[at], times[at] = posts[at - 1], times[at - 1]
      at = at - 1
    end
    posts[at], times[at] = found[j], time
  end
  if count == size and #found > 0 then oldest = tostring(times[size]) end
end
return posts
